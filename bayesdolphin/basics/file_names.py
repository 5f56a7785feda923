"""Users' names as the names of files and folders."""

import re

_DEVICES = re.compile(r"(?i)^(con|prn|aux|nul|(com|lpt)[0-9¹²³])(?= *(\.|$))")
"""Windows opens a device for these, whatever their folder or ending."""


def storable(name: str) -> str:
    """The name as Linux, macOS and Windows can all store it. It is empty if nothing is left."""
    plain = re.sub(r'[\x00-\x1f\x7f<>:"/\\|?*\ud800-\udfff]', "_", name).strip(". ")
    return _DEVICES.sub(r"\1_", plain)
