"""The calculation sheet: one self-contained HTML file to read, print and sign."""

from hepsil.reports.html.sheet import (
    CONTENT_SECURITY_POLICY,
    STYLE_SOURCE,
    check_size,
    render,
    render_json,
    render_record,
)

__all__ = [
    "CONTENT_SECURITY_POLICY",
    "STYLE_SOURCE",
    "check_size",
    "render",
    "render_json",
    "render_record",
]
