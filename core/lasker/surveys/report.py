"""A survey as one HTML page that needs no network."""

from __future__ import annotations

import re
from collections import Counter
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from lasker.model.results import Decomposition
from lasker.surveys.results import Survey, intersection_text, summary

_SCRIPTS = re.compile(
    r"tr5_([0-9]+)|_\{([0-9,|]+)\}|_([0-9]+(?:\|[0-9]+(?![0-9⟩\]]))*)|\^([0-9]+)|([-*])"
)


def page(survey: Survey) -> str:
    template = Template(Path(__file__).with_name("report.html").read_text("utf-8"))
    pairs = {number: _pair(number, each) for number, each in survey.ideals.items()}
    for failure in survey.failures:
        title = _typeset(f"⟨{', '.join(failure.generators)}⟩")
        message = escape(failure.message)
        body = f'<p class="failed">No result ({escape(failure.status)}): {message}</p>'
        pairs[failure.pair] = _card(
            f"pair-{failure.pair}", " ".join(failure.generators), f"{failure.pair}. {title}", body
        )
    return template.substitute(
        ring=escape(survey.ring.name),
        types=", ".join(map(_typeset, survey.types)),
        summary=summary(survey),
        map=_map(survey),
        pairs="\n".join(pairs[number] for number in sorted(pairs)),
        primes="\n".join(map(_prime, survey.primes)),
        credit=escape(survey.catalogue.credit),
    )


def _typeset(text: str) -> str:
    """Escapes `text`, and sets its subscripts and powers."""

    def script(match: re.Match[str]) -> str:
        trace, braced, bare, power, sign = match.groups()
        if sign:
            return "−" if sign == "-" else "·"
        if trace:
            return f"tr<sub>5</sub>({','.join(trace)})"
        return f"<sup>{power}</sup>" if power else f"<sub>{braced or bare}</sub>"

    return f'<span class="math">{_SCRIPTS.sub(script, escape(text))}</span>'


def _card(anchor: str, words: str, title: str, body: str) -> str:
    attributes = f'id="{escape(anchor)}" data-words="{escape(words)}"'
    return f"<article {attributes}><h3>{title}</h3>{body}</article>"


def _words(decomposition: Decomposition) -> str:
    return " ".join(
        [*decomposition.ideal.generators, *(component.name or "" for component in decomposition)]
    )


def _map(survey: Survey) -> str:
    names = list(survey.catalogue)
    heads = "".join(
        f'<th class="{"new" if name in survey.new else "known"}">'
        f'<a href="#prime-{escape(name)}">{escape(name)}</a></th>'
        for name in names
    )
    rows = [f"<thead><tr><th>Pair</th>{heads}</tr></thead>"]
    for number, decomposition in survey.ideals.items():
        counts = Counter(survey.base_name(component.name) for component in decomposition)
        thick = {
            survey.base_name(component.name)
            for component in decomposition
            if not component.is_prime
        }
        cells = "".join(
            f'<td class="{"thick" if name in thick else "on"}" title="{escape(name)}">'
            f"{counts[name]}</td>"
            if counts[name]
            else "<td></td>"
            for name in names
        )
        label = _typeset(", ".join(decomposition.ideal.generators))
        rows.append(
            f'<tr data-words="{escape(_words(decomposition))}">'
            f'<th><a href="#pair-{number}">{number}. {label}</a></th>{cells}</tr>'
        )
    return "\n".join(rows)


def _pair(number: int, decomposition: Decomposition) -> str:
    components = "".join(
        f"<li>{_typeset(str(c))} "
        f"<small>degree {c.degree}, multiplicity {c.multiplicity}</small></li>"
        for c in decomposition
    )
    certificate = decomposition.certificate
    checks = "".join(f"<li>{escape(str(check))}</li>" for check in certificate.get("checks", ()))
    body = (
        f"<p>= {_typeset(intersection_text(decomposition))}</p>"
        f"<details><summary>Components: dimension {decomposition.dimension}, "
        f"degree {decomposition.degree}</summary><ol>{components}</ol></details>"
        "<details><summary>Certificate</summary>"
        f"<p>{escape(str(certificate.get('statement', '')))}</p><ul>{checks}</ul></details>"
    )
    return _card(
        f"pair-{number}",
        _words(decomposition),
        f"{number}. {_typeset(str(decomposition.ideal))}",
        body,
    )


def _prime(prime: dict[str, Any]) -> str:
    generators = "".join(f"<li>{_typeset(text)}</li>" for text in prime["generators"])
    links = ", ".join(f'<a href="#pair-{number}">{number}</a>' for number in prime["pairs"])
    facts = f"degree {prime.get('degree')}{', new' * prime['new']}"
    title = f"{escape(prime['name'])} <small>{facts}</small>"
    words = " ".join([prime["name"], *prime["generators"]])
    return _card(
        f"prime-{prime['name']}", words, title, f"<ul>{generators}</ul><p>In pairs {links}.</p>"
    )
