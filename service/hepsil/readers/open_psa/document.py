"""One file's XML, in the encoding that it declares, with no entity expanded or fetched."""

import re
from typing import NoReturn
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import XMLParser

from hepsil.core.errors import InvalidInputError
from hepsil.core.jsontext import unicode_encoding

_ROOTS = ("opsa-mef", "open-psa")
_REMARKS = ("label", "attributes")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?\sencoding\s*=\s*["']([\w.:-]{1,40})["']""")
# Python lists these among its codecs, but no file is written in them.
_NO_CODE_PAGE = re.compile("escape|idna|punycode|undefined", re.IGNORECASE)


def refuse(message: str) -> NoReturn:
    raise InvalidInputError.at("", message)


def content(element: Element) -> list[Element]:
    return [child for child in element if child.tag not in _REMARKS]


def only_child(element: Element, where: str, wanted: str) -> Element:
    if len(children := content(element)) != 1:
        refuse(f"<{element.tag}> of {where} must hold exactly one {wanted}.")
    return children[0]


def truth(element: Element, where: str) -> bool:
    if (given := element.get("value", "").strip()) not in ("true", "false", "1", "0"):
        refuse(f"<{element.tag}> in {where} has the value '{given}'. Give true or false.")
    return given in ("true", "1")


def whole_number(element: Element, attribute: str, where: str) -> int:
    if not re.fullmatch(r"\+?[0-9]{1,9}", given := element.get(attribute, "").strip()):
        refuse(f"<{element.tag}> in {where} needs a whole number as its {attribute}.")
    return int(given)


def _text(data: bytes) -> str:
    declared = _DECLARED.match(data[:500])
    encoding = unicode_encoding(data) or (declared[1].decode() if declared else "utf-8")
    try:
        if _NO_CODE_PAGE.search(encoding):
            raise LookupError
        return data.decode(encoding).lstrip()
    except LookupError:
        refuse(f"The encoding '{encoding}' is not known. Save the file as UTF-8.")
    except UnicodeError:
        refuse(f"The text is not valid {encoding}. Declare its encoding, or save it as UTF-8.")


def _bare_doctype(name: str, system: str | None, public: str | None, subset: int) -> None:
    """Even an unread DTD changes a file: the parser drops the entities that it might define."""
    if system or public or subset:
        refuse(f"A DTD or an entity is not allowed. Write <!DOCTYPE {name}> alone, or remove it.")


def parse(data: bytes) -> Element:
    parser = XMLParser()
    parser.parser.StartDoctypeDeclHandler = _bare_doctype
    try:
        parser.feed(_text(data))
        root: Element = parser.close()
    except (ParseError, ValueError) as error:
        refuse(f"This is not well-formed XML: {error}.")
    if root.tag not in _ROOTS:
        refuse(f"The root element is <{root.tag}>. Only Open-PSA's <opsa-mef> is read.")
    return root
