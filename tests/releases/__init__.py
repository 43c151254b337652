"""Give two releases the same commands, requests, library calls and lists, and compare their answers.

`scenarios` says what is asked, `trial` asks it of one release, and `answers` says what counts as a difference.
scripts/compare-release compares with a release that it installs; tests/test_promises.py with answers that were kept.
"""
