"""Errors whose text is written for the analyst and is shown as it stands."""


class H2deskError(Exception):
    """Base of every error that is reported as a plain message, without a traceback."""


class InputError(H2deskError):
    """An input, file or row is wrong. The message names it and the remedy."""

    def __init__(self, message: str, path: str | None = None) -> None:
        super().__init__(message)
        self.path = path
        """The input at fault, such as ``storage.bundles``, where there is one."""


class ImpossibleError(InputError):
    """No schedule meets the contracts and limits."""


class SolveError(H2deskError):
    """The solver gave no schedule, or one that failed the audit."""
