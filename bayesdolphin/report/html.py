"""Pages from templates, with all text escaped."""

import base64
import gc
import hashlib
from functools import cache
from importlib import resources

import jinja2

from bayesdolphin.report.alerts import alerts, verdicts
from bayesdolphin.report.parts import Outline, laid_out
from bayesdolphin.report.provenance import provenance


@cache
def template(name: str) -> jinja2.Template:
    return environment("bayesdolphin.report").get_template(f"{name}.html")


@cache
def environment(*packages: str) -> jinja2.Environment:
    """Templates are looked for in each of the packages in turn."""
    made = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(each) for each in packages]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    # A page may run this one script, which it knows by its hash, and no other.
    script = asset("page.js")
    made.globals.update(
        alerts=alerts,
        laid_out=laid_out,
        provenance_parts=provenance,
        verdict_table=verdicts,
        script=script,
        script_source=script_source(script),
    )
    return made


def page(outline: Outline) -> str:
    """A whole page. Its sections are rendered one by one, so that few figures are held at once."""
    sections = []
    for each in outline.sections:
        sections.append((each.title, each.anchor, template("section").render(section=each)))
        del each
        gc.collect(1)  # a figure refers to itself, and the command line collects rarely
    return template("outline").render(outline=outline, sections=sections)


def asset(name: str) -> str:
    return resources.files(__package__).joinpath("templates", name).read_text("utf-8")


def script_source(script: str) -> str:
    """How a content security policy names one script."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"
