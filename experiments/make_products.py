"""Write the invented products that the studies in configs/ use.

python experiments/make_products.py
"""

from pathlib import Path

import greenprofit_moo as gp
from experiments.generators.products import synthetic_product

FOLDER = Path(__file__).resolve().parent.parent / "configs" / "products"
PRODUCTS = {
    "small-extras": {"components": 12, "seed": 3, "extras": True},
    "large": {"components": 40, "seed": 4},
}

if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, recipe in PRODUCTS.items():
        scenario = gp.load(synthetic_product(**recipe))
        gp.save(scenario, FOLDER / f"{name}.yaml", force=True)
        print(f"{name}: {len(scenario.items)} items, {len(scenario.operations)} operations")
