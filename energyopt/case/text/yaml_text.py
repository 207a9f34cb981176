"""Between YAML text and plain data.

Scalars follow YAML 1.2, so `no` and `08:00` stay text and `1e3` is a number. Keys are always text.
The data is built from the parser's events, so no tag runs code and limits apply before memory is spent.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import yaml

from energyopt.case.text.document import MAX_DEPTH, MAX_ITEMS, TOO_LONG, Fault, KeyPath, Place
from energyopt.errors import InputError

MAX_VALUES = 5_000_000
MAX_ALIASED_VALUES = 1_000_000
_KEY_WEIGHT = 20
"""A key keeps its path and line, which costs about as much as this many values."""
_TOO_MANY = f"there are more than {MAX_VALUES:,} values. Put series in a table"

_PLAIN_LIST = re.compile(r"(?m)(\[)[^\[\]{}#]*|(?:^ *- [^\[\n]*\n)++")
_INTEGER = re.compile(r"[-+]?[0-9]{1,30}(_[0-9]{1,30})*\Z")
_FLOAT = re.compile(r"[-+]?([0-9]+(_[0-9]+)*(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?\Z")
_WORDS = {"null": None, "~": None, "": None, "true": True, "false": False, ".nan": float("nan")}
_WORDS |= {".inf": float("inf"), "+.inf": float("inf"), "-.inf": float("-inf")}
_TAG = "tag:yaml.org,2002:"
_HARMLESS_TAGS = {None, "!", *(_TAG + name for name in ("str", "int", "float", "bool", "null", "map", "seq"))}


@dataclass
class Parsed:
    """A value, the lines of the keys in it, and its size with aliases written out."""

    value: Any
    lines: dict[KeyPath, int] = field(default_factory=dict)
    count: int = 1
    height: int = 0

    def hold(self, key: str, child: "Parsed") -> None:
        self.lines.update({(key, *path): line for path, line in child.lines.items()})
        self.count += child.count
        self.height = max(self.height, child.height + 1)


def parse(text: str, place: Place) -> tuple[Parsed, list[Fault]]:
    """The one document of a text, with the faults that did not stop the reading."""
    _refuse_huge_lists(text, place)
    builder = _Builder(yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)), place)
    try:
        return builder.document(), builder.faults
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(_syntax_message(error, text, place)) from None


def _refuse_huge_lists(text: str, place: Place) -> None:
    """Counting marks takes milliseconds, where parsing up to a limit takes many seconds."""
    if len(text) < 2 * MAX_ITEMS:
        return
    total = 0
    for found in _PLAIN_LIST.finditer(text):
        items = (
            found[0].count(",") + (not found[0].rstrip().endswith(",")) if found[1] else found[0].count("\n")
        )
        total += items
        if items > MAX_ITEMS or total > MAX_VALUES:
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(f"{_at_line(place, line)}: {TOO_LONG if items > MAX_ITEMS else _TOO_MANY}.")


def dump(data: Any) -> str:
    """Text that `parse` reads back as the same data."""
    return yaml.dump(data, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None)


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    def ignore_aliases(self, data: Any) -> bool:
        return True


_Dumper.add_implicit_resolver(_TAG + "float", _FLOAT, list("-+.0123456789"))
_Dumper.add_implicit_resolver(_TAG + "null", re.compile(r"(?i)(null|true|false|[-+]?\.inf|\.nan)\Z"), None)


class _Builder:
    def __init__(self, events: Iterator[Any], place: Place) -> None:
        self.events = events
        self.place = place
        self.anchors: dict[str, Parsed] = {}
        self.faults: list[Fault] = []
        self.values = 0
        self.aliased = 0

    def document(self) -> Parsed:
        found = Parsed(None)
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                if found.value is not None and getattr(event, "value", None) != "":
                    raise self._error(event, "a second document starts here. A file holds one")
                if found.value is None:
                    found = self._node(event, ())
        return found

    def _node(self, event: Any, path: KeyPath) -> Parsed:
        self.values += 1
        if self.values > MAX_VALUES:
            raise self._error(event, _TOO_MANY)
        if isinstance(event, yaml.AliasEvent):
            node = self._alias(event)
        elif event.tag not in _HARMLESS_TAGS:
            raise self._error(event, f"the tag {event.tag.replace(_TAG, '!!')} is not allowed")
        elif isinstance(event, yaml.ScalarEvent):
            node = Parsed(_scalar(event))
        elif len(path) >= MAX_DEPTH:
            node = Parsed(None, height=1)
        else:
            node = self._mapping(path) if isinstance(event, yaml.MappingStartEvent) else self._list(path)
        if len(path) + node.height > MAX_DEPTH:
            raise self._error(event, f"blocks are nested more than {MAX_DEPTH} levels deep")
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def _alias(self, event: Any) -> Parsed:
        if event.anchor not in self.anchors:
            raise self._error(event, f"*{event.anchor} has no finished anchor &{event.anchor} above it")
        self.aliased += self.anchors[event.anchor].count + _KEY_WEIGHT * len(self.anchors[event.anchor].lines)
        if self.aliased > MAX_ALIASED_VALUES:
            raise self._error(event, "aliases expand to far more than any case needs")
        return self.anchors[event.anchor]

    def _list(self, path: KeyPath) -> Parsed:
        node = Parsed([])
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            if len(node.value) == MAX_ITEMS:
                raise self._error(event, TOO_LONG)
            index = str(len(node.value))
            child = self._node(event, (*path, index))
            node.value.append(child.value)
            node.hold(index, child)
            if isinstance(child.value, dict | list):
                node.lines[index,] = _line(event)
        return node

    def _mapping(self, path: KeyPath) -> Parsed:
        node, merged = Parsed({}), []
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self._error(event, "a key must be plain text")
            self._node(event, path)
            key, start = event.value, next(self.events)
            child = self._node(start, (*path, key))
            if key == "<<" and not event.style:
                merged.append((event, child))
                continue
            if key in node.value:
                self.faults.append(((*path, key), f"is written twice, first on line {node.lines[key,]}"))
            if child.value is None and getattr(start, "value", None) == "":
                self.faults.append(((*path, key), _empty_message(key)))
            node.value[key] = child.value
            node.hold(key, child)
            node.lines[key,] = _line(event)
        for event, child in merged:
            self._merge(node, child, event)
        return node

    def _merge(self, node: Parsed, source: Parsed, event: Any) -> None:
        blocks = source.value if isinstance(source.value, list) else [source.value]
        if not all(isinstance(block, dict) for block in blocks):
            raise self._error(event, "<< needs a block of keys, or a list of them")
        for index, block in enumerate(blocks):
            lines = source.lines
            if isinstance(source.value, list):
                lines = {path[1:]: line for path, line in lines.items() if path[0] == str(index)}
            node.lines |= {path: line for path, line in lines.items() if path and path[0] not in node.value}
            node.value |= {key: value for key, value in block.items() if key not in node.value}
        node.count += source.count
        node.height = max(node.height, source.height)

    def _error(self, event: Any, message: str) -> InputError:
        return InputError(f"{_at_line(self.place, _line(event))}: {message}.")


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _scalar(event: Any) -> Any:
    text = event.value
    if event.tag in (_TAG + "str", "!") or (event.style and event.tag is None):
        return text
    if _INTEGER.match(text):
        return int(text)
    return float(text) if _FLOAT.match(text) else _WORDS.get(text.lower(), text)


def _empty_message(key: str) -> str:
    if key[:1].isdigit():
        return "has no value. A comma separates keys: write numbers with a decimal point, as in 0.5"
    if ":" in key:
        return "has no value. Put a space after the colon"
    return "is empty. Give it a value, or remove it"


def _at_line(place: Place, line: int) -> Place:
    return replace(place, line=line) if place.line else place


def _syntax_message(error: Exception, text: str, place: Place) -> str:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        odd = yaml.reader.Reader.NON_PRINTABLE.search(text)
        line = text.count("\n", 0, odd.start()) + 1 if odd else 1
        return f"{_at_line(place, line)}: the text holds a control character, which YAML does not allow."
    number = error.problem_mark.line
    written = "".join(text.split("\n")[number : number + 1])
    if "\t" in written[: len(written) - len(written.lstrip())]:
        cause = "this line is indented with a tab. YAML needs spaces"
    elif "nesting depth" in str(error.problem):
        cause = f"blocks are nested more than {MAX_DEPTH} levels deep"
    elif "escape" in str(error.problem) or "hexdecimal" in str(error.problem):
        cause = "a backslash in double quotes starts an escape. Use single quotes or forward slashes"
    else:
        start = error.context_mark.line + 1 if error.context_mark and place.line else None
        within = f" ({error.context} from line {start})" if start and start != number + 1 else ""
        cause = f"not valid YAML: {error.problem}{within}. Check indentation, brackets and `key: value`"
    return f"{_at_line(place, number + 1)}: {cause}."
