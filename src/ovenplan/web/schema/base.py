"""What all requests and refusals share. No field names a path, and a field that is not listed is refused."""

from __future__ import annotations

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

Text = Annotated[str, Field(max_length=1000)]
Pair = Annotated[str, Field(pattern="=")]
# Each entry of these lists is tried on every row.
Pairs = Annotated[list[Annotated[Pair, Field(max_length=20_000)]], Field(max_length=200)]
Texts = Annotated[list[Text], Field(max_length=200)]
Seconds = Annotated[float, Field(ge=0, allow_inf_nan=False, description="The time limit, in seconds.")]


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


class Named(Body):
    name: Text = Field("upload", description="The file's name, for messages. It is never opened.")


class Refusal(BaseModel):
    """Why a request was turned down."""

    message: str
