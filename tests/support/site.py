"""The site's settings, saved as an admin saves them."""

import io
from pathlib import Path

IMAGES = Path(__file__).parents[1] / "accounts" / "data"
LOGO = (IMAGES / "logo.png").read_bytes()
DETAILS = {
    "name": "見本電器",
    "accent": "#a4161a",
    "contact_url": "tel:03-0000-0000",
    "shops_url": "https://example.jp/shops",
}


def set_details(admin, **changes):
    return admin.post("/admin/site/", data=DETAILS | changes)


def set_logo(admin, content=LOGO, name="logo.png"):
    return admin.post("/admin/site/logo", data={"file": (io.BytesIO(content), name, "image/png")})


def set_carrier(admin, tariff, status, link=""):
    entries = {f"status-{tariff}": status, f"apply-{tariff}": link}
    return admin.post("/admin/site/carriers", data=entries)
