"""The release's number. Saved solves and finished sweep runs are reused only under the same one."""

__version__ = "0.4.0"
