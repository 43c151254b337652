"""The print station over HTTP, and its page. It has no rule of its own but who may ask, and how much."""
