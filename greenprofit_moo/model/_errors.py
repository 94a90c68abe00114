"""The error of a failed audit, apart from the audit so that the command line can catch it without NumPy."""


class AuditError(RuntimeError):
    """A solver made a plan that breaks the model. This is a defect of the package, not of the input."""
