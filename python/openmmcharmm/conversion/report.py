"""What a conversion moved, what it left, and why."""

from typing import Any

import openmm

from openmmcharmm.errors import ConversionWarning, warn_caller

_COSTLY_SHARE = 0.1
"""A custom force takes some ten times as long for a pair as the rest of a step does."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def title_of(force: Any) -> str:
    kind, name = type(force).__name__, force.getName()
    return kind if name == kind else f"{kind} '{name}'"


class Report:
    def __init__(self) -> None:
        self._sections: dict[str, list[str]] = {"Moved": [], "Changed": [], "Dropped": [], "Stayed": []}
        self._mentioned: list[Any] = []
        self._reasons: dict[Any, str] = {}
        self._warnings: list[str] = []
        self.container: Any = None
        """The force whose contents are being converted, if any."""

    def moved(self, source: Any, what: str, target: type) -> None:
        self._add("Moved", source, f"{what}, to {target.__name__} in group {source.getForceGroup()}")

    def changed(self, what: str) -> None:
        self._sections["Changed"].append(what)

    def dropped(self, source: Any, reason: str) -> None:
        self._add("Dropped", source, reason)

    def stayed(self, source: Any, reason: str) -> None:
        self._add("Stayed", source, reason)
        self._reasons[source] = reason

    def reason_for(self, force: Any) -> str:
        return self._reasons.get(force, "the plugin has no force like it")

    def add_untouched(self, originals: list[Any]) -> None:
        if names := [title_of(force) for force in originals if force not in self._mentioned]:
            self._sections["Stayed"].append(f"{', '.join(names)}: nothing in them is for the plugin's forces")

    def note_if_costly(self, force: openmm.CustomNonbondedForce, reason: str) -> None:
        groups = [force.getInteractionGroupParameters(i) for i in range(force.getNumInteractionGroups())]
        pairs = sum(len(first) * len(second) for first, second in groups)
        if not groups or pairs > _COSTLY_SHARE * force.getNumParticles() ** 2 / 2:
            self._warnings.append(
                f"convertSystem() left {title_of(force)} as it is, because {reason}. The energy is unchanged, but on a "
                "CPU such a force usually takes most of each step, and the System then runs little faster than before."
            )

    def warn_of_slow_forces(self) -> None:
        for text in self._warnings:
            warn_caller(text, ConversionWarning)

    def _add(self, section: str, source: Any, text: str) -> None:
        self._mentioned.append(source)
        place = f" in the {title_of(self.container)}" if self.container else ""
        self._sections[section].append(f"{title_of(source)}{place}: {text}")

    def __str__(self) -> str:
        return "\n".join("\n  ".join([f"{title}:", *lines]) for title, lines in self._sections.items() if lines)
