"""A revision as an ETag, so that two people who edit at once cannot overwrite each other unawares."""

import re
from typing import Annotated

from fastapi import Depends, Header, Response

# A compressing proxy marks a tag as weak, and people leave the quotes off. The revision is exact all the same.
_TAG = re.compile(r'(?:W/)?"?([0-9]{1,18})"?')


def tag(response: Response, revision: int) -> None:
    response.headers["ETag"] = f'"{revision}"'


async def _revisions(
    if_match: Annotated[list[str] | None, Header(description="The ETag that you read. If it is old: 412.")] = None,
) -> set[int] | None:
    tags = [part.strip() for line in if_match or () for part in line.split(",")]
    if not tags or "*" in tags:
        return None
    return {int(found[1]) for found in map(_TAG.fullmatch, tags) if found}


IfMatch = Annotated[set[int] | None, Depends(_revisions)]
"""The revisions that the caller accepts, or None for any."""
