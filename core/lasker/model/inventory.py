"""Which backends are there, and the routing in force."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from lasker.algebra.polynomials import FreeRing
from lasker.engines.config import Selection, current_settings
from lasker.engines.interfaces import INTERFACES, STEPS, offered
from lasker.engines.registry import registry
from lasker.engines.routing import candidates, instance
from lasker.errors import TimeLimitError
from lasker.model.job import Provenance
from lasker.model.results import Result

_FIELDS = {"GF(p)": FreeRing(1, 2**29 - 3), "Q": FreeRing(1)}


@dataclass(frozen=True)
class Inventory(Result):
    """`routing` maps `step.interface` to the backends in the order tried, by kind of field."""

    available: list[dict[str, Any]]
    missing: list[dict[str, str]]
    routing: dict[str, dict[str, Any]]

    def to_json(self) -> dict[str, Any]:
        return {**Provenance(None, 0, {}).to_json("backends"), **asdict(self)}

    def __str__(self) -> str:
        lines = ["Available:"]
        lines += [
            f"  {b['name']:<10} {b['version']:<20} {', '.join(b['interfaces'])}"
            for b in self.available
        ]
        if self.missing:
            lines += ["Missing:", *(f"  {b['name']:<10} {b['reason']}" for b in self.missing)]
        lines.append("Routing, in the order tried:")
        for interface in INTERFACES:
            steps: dict[str, list[str]] = {}
            for step in STEPS:
                route = self.routing[f"{step}.{interface}"]
                text = "; ".join(
                    f"over {field}: {', '.join(route[field]) or 'none'}" for field in _FIELDS
                )
                steps.setdefault(text + " (pinned)" * route["pinned"], []).append(step)
            for text, names in steps.items():
                lines.append(
                    f"  {interface:<10} {text}" + f" [{', '.join(names)}]" * (len(steps) > 1)
                )
        return "\n".join(lines)


def backends(backend: Selection = None) -> Inventory:
    """The backends that can run, why any other cannot, and who would serve each call."""
    settings = current_settings(backend)
    available: list[dict[str, Any]] = []
    missing = [
        {"name": name, "reason": f"the plugin failed to load: {why}"}
        for name, why in registry().failures.items()
    ]
    for name, kind in sorted(registry().backends.items()):
        try:
            version = str(instance(name, settings).version())
        except TimeLimitError:
            raise
        except Exception as error:
            missing.append({"name": name, "reason": str(error)})
        else:
            able = asdict(kind.capabilities)
            available.append(
                {
                    "name": name,
                    "version": version,
                    "interfaces": offered(kind),
                    "capabilities": able,
                }
            )
    usable = {each["name"] for each in available}
    routing: dict[str, dict[str, Any]] = {}
    for step in STEPS:
        for interface in INTERFACES:
            route = routing[f"{step}.{interface}"] = {}
            for label, field in _FIELDS.items():
                names, route["pinned"] = candidates(settings, step, interface, field, [])
                route[label] = [name for name in names if name in usable]
    return Inventory(available, missing, routing)
