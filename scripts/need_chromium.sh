#!/bin/sh
# The browser tests drive the system's Chromium. Install Debian's where that needs no password, or say what is missing.
set -eu

if command -v chromium >/dev/null; then
    exit 0
fi
if [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
    echo "Installing Chromium for the browser tests ..."
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends chromium >/dev/null
else
    echo "The browser tests need Chromium, and there is no 'chromium' on PATH: install your system's package." >&2
fi
