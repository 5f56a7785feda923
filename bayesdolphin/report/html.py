"""Pages from templates, with all text escaped."""

from functools import cache

import jinja2

from bayesdolphin.report import sentences


@cache
def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("bayesdolphin.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["sentences"] = sentences
    return environment.get_template(f"{name}.html")
