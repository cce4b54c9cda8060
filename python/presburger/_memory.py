"""How much memory the process can get."""

import os
import sys
from contextlib import suppress
from pathlib import Path

CONTROL_GROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def default_cap() -> int | None:
    """The resident bytes at which a call without a limit of its own gives up, if the system tells."""
    if sys.platform == "win32":
        return None
    import resource

    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for path in CONTROL_GROUP_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    if address_space != resource.RLIM_INFINITY:
        # A table that doubles reserves far more than it touches.
        limits.append(address_space // 2)
    return min(limits) * 3 // 4
