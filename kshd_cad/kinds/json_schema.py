"""One JSON Schema for the design files of every kind."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from kshd_cad.kinds import SCHEMAS


class _ForToml(GenerateJsonSchema):
    """TOML has no null: an optional key is left out instead."""

    def nullable_schema(self, schema: Any) -> dict[str, Any]:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> dict[str, Any]:
        described = super().default_schema(schema)
        if described.get("default") is None or isinstance(described["default"], dict):
            described.pop("default", None)
        return described

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def design_schema() -> dict[str, Any]:
    models = {kind: SCHEMAS[kind]() for kind in sorted(SCHEMAS)}
    references, shared = models_json_schema(
        [(model, "validation") for model in models.values()], schema_generator=_ForToml
    )
    return {
        "$schema": GenerateJsonSchema.schema_dialect,
        "title": "kshd-cad design file",
        "type": "object",
        "required": ["format", "kind"],
        "properties": {"format": {"const": 1}, "kind": {"enum": list(models)}},
        "oneOf": [references[model, "validation"] for model in models.values()],
        **shared,
    }
