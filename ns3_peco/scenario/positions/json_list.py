"""JSON lists of records, such as FIT IoT-LAB's {"items": [...]}."""

import json
from typing import Any

from ns3_peco.errors import InputError
from ns3_peco.scenario.positions import columns
from ns3_peco.scenario.positions.records import Reading, Value, listed

_NESTED = ("position", "pos", "location", "coordinates")


def read_json_list(text: str, reading: Reading) -> None:
    unused: dict[str, None] = {}
    for number, item in enumerate(_find_list(_parse(text, reading), reading), 1):
        where = f"record {number}"
        try:
            record = _flatten(item)
            keys = list(record)
            meanings = columns.assign(keys, reading.kind)
            reading.add(
                where, {name: _value(name, record[keys[i]]) for name, i in meanings.items()}
            )
        except InputError:
            raise
        except ValueError as error:
            raise reading.error(where, error) from None
        unused |= dict.fromkeys(key for i, key in enumerate(keys) if i not in meanings.values())
    if unused:
        reading.note(f"not used: {listed(list(unused))}")


def _parse(text: str, reading: Reading) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            raise InputError(f"{reading.path} has a record with one key twice: {pairs!s:.80}.")
        return dict(pairs)

    decoder, documents, index = json.JSONDecoder(object_pairs_hook=unique, parse_int=str), [], 0
    try:
        while (index := _skip_space(text, index)) < len(text):  # Several, as in JSON Lines
            document, index = decoder.raw_decode(text, index)
            documents.append(document)
    except json.JSONDecodeError as error:
        raise reading.error(f"line {error.lineno}", f"not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError(f"{reading.path} is nested too deeply.") from None
    return documents[0] if len(documents) == 1 else documents


def _skip_space(text: str, index: int) -> int:
    while index < len(text) and text[index].isspace():
        index += 1
    return index


def _find_list(document: Any, reading: Reading) -> list[Any]:
    if isinstance(document, list):
        return document
    lists = [key for key, value in document.items() if isinstance(value, list) and value]
    named = [key for key in lists if key.lower() in ("items", "nodes", "motes", "sensors")]
    if len(named or lists) != 1:
        found = f"it has {listed(lists)}" if lists else "it has none"
        raise InputError(f"{reading.path} should hold one list of nodes, but {found}.")
    return list(document[(named or lists)[0]])


def _flatten(item: Any) -> dict[str, Any]:
    if isinstance(item, list) and len(item) in (2, 3):
        return dict(zip("xyz", item, strict=False))
    if not isinstance(item, dict):
        raise ValueError(f"{item!s:.40} is neither a record nor a point")
    record = dict(item)
    for key in item:
        if key.strip().lower() in _NESTED and isinstance(item[key], dict | list):
            record = _flatten(record.pop(key)) | record
    return record


def _value(name: str, value: Any) -> Value:
    if value is None:
        return ""
    if isinstance(value, bool | list | dict):
        raise ValueError(f"{name} should be a number or text, not {json.dumps(value):.40}")
    return str(value).strip() if isinstance(value, str) or name == "label" else value
