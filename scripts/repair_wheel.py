"""Runs auditwheel, but has it bundle GLib too. scripts/wheel calls it.

The manylinux policy leaves GLib to the system. But small images lack it, and the parts that are
bundled need their own version of it. auditwheel has no flag for this, so it gets a changed policy.
"""

import importlib
import json
import sys
import tempfile
from pathlib import Path

GLIB = {"libglib-2.0.so.0", "libgobject-2.0.so.0", "libgthread-2.0.so.0"}


def main() -> None:
    files = importlib.import_module("auditwheel.policy")._POLICY_JSON_MAP
    with tempfile.TemporaryDirectory() as folder:
        for libc, file in files.items():
            policies = json.loads(file.read_text())
            for policy in policies:
                policy["lib_whitelist"] = sorted(set(policy["lib_whitelist"]) - GLIB)
            files[libc] = Path(folder, file.name)
            files[libc].write_text(json.dumps(policies))
        sys.exit(importlib.import_module("auditwheel.main").main())


if __name__ == "__main__":
    main()
