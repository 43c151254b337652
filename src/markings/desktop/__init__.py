"""The station as a Windows program: `pythonw -m markings.desktop`. It has a small window, and no console.

- `__main__.py` runs the station beside the window.
- `window.py` is the window.
"""
