"""A company's device types, kept in a file of their own and given beside a study."""

from typing import Any

from hepsil.core.errors import InvalidInputError
from hepsil.core.jsontext import Json
from hepsil.core.pointers import escape

_HOLD_A_STUDY = ("model", "old", "new")


def with_device_types(request: Any, library: Json) -> Any:
    """The request, with the types that its devices name copied in, so that it stands alone."""
    if not library or not isinstance(request, dict):
        return request
    if request.get("method") != "study":
        held = {k: with_device_types(request[k], library) for k in _HOLD_A_STUDY if k in request}
        return request | held
    own, devices = request.get("device_types") or {}, request.get("devices")
    if not (isinstance(own, dict) and isinstance(devices, dict)):
        return request  # It is refused when it is validated.
    named = (device.get("type") for device in devices.values() if isinstance(device, dict))
    taken = {name: library[name] for name in named if isinstance(name, str) and name in library}
    for name in taken:
        if own.get(name, taken[name]) != taken[name]:
            message = f"The study and the file of device types differ on '{name}'. Keep it in one."
            raise InvalidInputError.at(f"/device_types/{escape(name)}", message)
    return request | {"device_types": own | taken} if taken else request
