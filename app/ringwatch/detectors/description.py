"""A detector, as users see it."""

from pydantic import BaseModel, Field

from ringwatch.detectors.manifest import Notes, Parameter, Template


class Version(BaseModel):
    version: int
    hash: str


class Description(BaseModel):
    name: str
    title: str
    description: str
    version: int = Field(description="The one that runs unless `name@version` asks for another.")
    versions: list[Version]
    params: dict[str, Parameter]
    notes: Notes


def describe(template: Template) -> Description:
    versions = [Version(version=number, hash=template.hash(number)) for number in sorted(template.files)]
    return Description(versions=versions, **dict(template.manifest))
