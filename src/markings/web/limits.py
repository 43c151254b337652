"""What one request may ask of the server."""

MAX_BODY = 8 * 2**20
MAX_FILE = 256 * 2**20  # a backup, an export or a form to stamp
MAX_PHOTOGRAPH = 32 * 2**20
MAX_SIGN_IN = 4096
MAX_LABELS = 20_000  # in one job or render
MAX_PIXELS = 400_000_000  # in all the PNGs of one render
MAX_QUEUE = 10_000  # jobs waiting, on all printers
MAX_RENDERS = 8  # and other heavy requests, running or waiting
RENDER_SECONDS = 300
