"""What a caller would do with an answer's pointers and changes."""

import copy


def _keys(pointer):
    keys = [key.replace("~1", "/").replace("~0", "~") for key in pointer.split("/")[1:]]
    return [int(key) if key.isdigit() else key for key in keys]


def at(document, pointer):
    for key in _keys(pointer):
        document = document[key]
    return document


def applied(model, changes):
    model = copy.deepcopy(model)
    for change in changes:
        pointer, value = (
            change.values() if isinstance(change, dict) else (change.pointer, change.value)
        )
        *path, last = _keys(pointer)
        node = model
        for key in path:
            node = node.setdefault(key, {}) if isinstance(node, dict) else node[key]
        if last == "-":
            node.append(value)
        else:
            node[last] = value
    return model
