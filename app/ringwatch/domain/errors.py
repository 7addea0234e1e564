"""Every error that a user can cause or mend. The message names the cause and, where there is one, the remedy."""


class RingwatchError(Exception):
    """Shown as its message alone, never as a traceback."""


class InvalidInputError(RingwatchError, ValueError):
    """A file, a request or a template cannot be read."""


class UsageError(InvalidInputError):
    """An option, a parameter or a setting is wrong."""


class TooLargeError(InvalidInputError):
    """A stated limit is passed."""


class NotFoundError(RingwatchError):
    """Nothing has that id or name."""


class ConflictError(RingwatchError):
    """The stored state does not allow the request."""


class StaleError(ConflictError):
    """Someone else changed the thing after the caller read it."""


class UnauthorizedError(RingwatchError):
    """No valid key was given."""


class ForbiddenError(RingwatchError):
    """The key's role does not allow the request."""


class UnavailableError(RingwatchError):
    """Neo4j, or something else that the work needs, cannot be used now."""


class CutShortError(RingwatchError):
    """Neo4j ended a query for its time or its memory."""
