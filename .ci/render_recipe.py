"""Renders the conda recipe, and checks what comes out."""

import os
import re
from pathlib import Path

from rattler_build import PlatformConfig, RenderConfig, Stage0Recipe, VariantConfig

ROOT = Path(__file__).parents[1]
PINNING = 'python: ["3.12"]\nc_stdlib: [sysroot]\nc_stdlib_version: ["2.28"]\n'

version = re.findall(r'^version = "(.*)"', (ROOT / "pyproject.toml").read_text(), re.M)[0]
os.environ["OPENMM_CHARMM_VERSION"] = version
variants = VariantConfig.from_yaml((ROOT / "conda" / "variants.yaml").read_text() + PINNING)
found = []
for platform in ("linux-64", "linux-aarch64"):
    config = RenderConfig(platform=PlatformConfig(target_platform=platform))
    for rendered in Stage0Recipe.from_file(ROOT / "conda" / "recipe.yaml").render(variants, config):
        recipe, variant = rendered.recipe.to_dict(), rendered.variant
        assert recipe["package"]["version"] == version
        assert f"openmm {variant['openmm']}.*" in recipe["requirements"]["host"]
        assert "pin_compatible" in str(recipe["requirements"]["run"])
        assert not re.search("cuda|rocm|ocl", str(recipe["requirements"]))
        assert "openmm-charmm doctor" in str(recipe["tests"])
        found.append(variant["openmm"])
assert sorted(found) == ["8.5", "8.5", "8.6", "8.6"], found
print(f"The recipe renders {len(found)} variants.")
