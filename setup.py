"""Builds the manual into the wheel, so that `citrus-excel manual` has one to open. The rest is in setup.cfg."""

import runpy
import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithManual(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            folder = Path(self.build_lib, "citrus_excel", "manual")
            shutil.rmtree(folder, ignore_errors=True)
            runpy.run_path("build/manual.py")["build_manual"](folder)
            shutil.copy("build/manual.LICENSE.txt", folder)


setup(cmdclass={"build_py": BuildWithManual})
