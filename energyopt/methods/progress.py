"""How a study tells its caller what it is doing."""

from energyopt.engines.query import Outcome


class Progress:
    """Hears of a study's progress, possibly from several threads. This one ignores it all."""

    def note(self, text: str) -> None:
        """Something worth knowing, such as which engine was chosen."""

    def started(self, label: str) -> None:
        """A solve began."""

    def advanced(self, label: str, gap: float) -> None:
        """A solve narrowed its gap."""

    def finished(self, label: str, outcome: Outcome, seconds: float) -> None:
        """A solve ended."""
