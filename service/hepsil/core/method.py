"""The Method type: a JSON object with a `method`, and how it is evaluated."""

from typing import Annotated, Any, ClassVar, get_args, get_type_hints

from pydantic import Field

from hepsil.core.arithmetic import Number
from hepsil.core.catalog import Catalog
from hepsil.core.inputs import Input
from hepsil.core.limits import MAX_TEXT_LENGTH
from hepsil.core.result import Result
from hepsil.core.run import Run

# These are indexed in the audit store, and PostgreSQL text cannot hold NUL.
Label = Annotated[str, Field(max_length=MAX_TEXT_LENGTH, pattern=r"^[^\x00]*$")]


class Tagged(Input):
    """An object that is told apart from its alternatives by its `method`."""

    method: str

    @classmethod
    def method_name(cls) -> str:
        name: str = get_args(cls.model_fields["method"].annotation)[0]
        return name


class Method(Tagged):
    """A calculation. A subclass's docstring describes its route, and its fields are the body."""

    example: ClassVar[dict[str, Any]]
    catalogs: ClassVar[tuple[Catalog, ...]] = ()
    gives: ClassVar[str | None] = None
    """The result field that is this calculation's value when it is nested or sampled."""

    tag: Label | None = None
    """Your name for this calculation, such as an instrument tag."""
    project: Label | None = None
    notes: Annotated[str, Field(max_length=20_000)] | None = None

    @classmethod
    def result_type(cls) -> type[Result]:
        result: type[Result] = get_type_hints(cls.evaluate)["return"]
        return result

    def evaluate(self, run: Run, at: str) -> Result:
        """Calculate, where `at` is this object's JSON pointer in the request."""
        raise NotImplementedError

    def measure(self) -> str:
        """The result field to sample; a method overrides this where its input decides."""
        assert self.gives is not None
        return self.gives

    def value(self, run: Run, at: str) -> Number:
        value: float = getattr(self.evaluate(run, at), self.measure())
        return value
