"""Write the invented products that the studies in configs/ use, and the built-in `catalogue`.

python experiments/make_products.py
"""

from pathlib import Path

import greenprofit_moo as gp
from experiments.generators.catalogues import catalogue
from experiments.generators.products import synthetic_product

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "configs" / "products"
PRODUCTS = {
    "small-extras": {"components": 12, "seed": 3, "extras": True},
    "large": {"components": 40, "seed": 4},
}
EXAMPLE = catalogue(5, 4, seed=2) | {
    "name": "catalogue",
    "description": "Invented data. Five products over four months, which share hours, bearings and a quota.",
}

if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, recipe in PRODUCTS.items():
        scenario = gp.load(synthetic_product(**recipe))
        gp.save(scenario, FOLDER / f"{name}.yaml", force=True)
        print(f"{name}: {len(scenario.items)} items, {len(scenario.operations)} operations")
    gp.save(gp.load(EXAMPLE), ROOT / "greenprofit_moo" / "examples" / "catalogue.yaml", force=True)
