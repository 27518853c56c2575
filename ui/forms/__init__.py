"""Forms generated from the declarations of the inputs."""

from .editors import Choice
from .form import Form
from .items import ItemList
from .numbers import read_number, write_number
from .picker import InputPicker, value_text
from .row import FieldRow

__all__ = [
    "Choice", "FieldRow", "Form", "InputPicker", "ItemList", "read_number", "value_text",
    "write_number",
]  # fmt: skip
