"""Write the JSON Schema that editors use for assessment files."""

import json
from pathlib import Path

from bayesdolphin.files.schema.specification import json_schema

SCHEMA = Path(__file__).parents[1] / "docs" / "assessment.schema.json"

if __name__ == "__main__":
    SCHEMA.write_text(json.dumps(json_schema(), indent=1) + "\n", encoding="utf-8")
