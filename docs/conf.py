"""Sphinx's settings. build/manual.py runs it."""

from pathlib import Path
from runpy import run_path

# Not imported, since a wheel is built without the package's own dependencies.
project, release = "Citrus", run_path(str(Path(__file__).parent / "../citrus_excel/chain/version.py"))["VERSION"]
extensions = ["myst_parser"]
myst_heading_anchors = 3
html_theme = "furo"
html_title = f"Citrus {release}"
html_static_path, html_js_files = ["../docs/static"], ["enlarge.js"]
html_logo = "../citrus_excel/app/window/icon.png"
html_show_copyright = html_show_sphinx = html_copy_source = html_use_index = False
html_theme_options = {"light_css_variables": {"color-brand-primary": "#1F6B45", "color-brand-content": "#1F6B45"}}
