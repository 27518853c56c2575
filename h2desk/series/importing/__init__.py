"""One reader for price and weather files, which works out their structure.

files -> table -> timing and choices -> grid -> units. What a file leaves open is a question.
"""

from h2desk.series.importing.answers import Answers, parse_answers
from h2desk.series.importing.reader import Reading, Source, read_series

__all__ = ["Answers", "Reading", "Source", "parse_answers", "read_series"]
