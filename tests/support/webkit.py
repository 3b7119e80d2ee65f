"""WebKit, the engine of a shop's iPad, as Debian ships it. Run this module to see whether it is there."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path


def programs():
    """The driver, its browser and a virtual screen, or None."""
    browser = next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser"), None)
    found = shutil.which("WebKitWebDriver"), browser, shutil.which("Xvfb")
    return found if all(found) else None


@contextmanager
def webkit(width, height):
    from selenium import webdriver

    driver, browser, xvfb = programs()
    command = [xvfb, "-displayfd", "1", "-screen", "0", f"{width}x{height + 100}x24"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as screen:
        try:
            environment = os.environ | {"DISPLAY": f":{screen.stdout.readline().strip()}"}
            options = webdriver.WebKitGTKOptions()
            options.binary_location = str(browser)
            options.add_argument("--automation")
            options.add_argument(f"--geometry={width}x{height}")
            service = webdriver.WebKitGTKService(driver, env=environment)
            with webdriver.WebKitGTK(options=options, service=service) as session:
                yield session
        finally:
            screen.terminate()


if __name__ == "__main__":
    sys.exit(programs() is None)
