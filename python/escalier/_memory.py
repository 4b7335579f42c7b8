"""How much memory a computation may take when nobody has said. The extension asks this."""

import os
from contextlib import suppress
from pathlib import Path


def available() -> int | None:
    """In bytes. It is known only on Linux."""
    bounds = []
    with suppress(OSError, ValueError, IndexError):
        fields = Path("/proc/meminfo").read_text().split()
        kilobytes = (int(fields[fields.index(name) + 1]) for name in ("MemAvailable:", "SwapFree:"))
        bounds.append(0.9 * 1024 * sum(kilobytes))
        size, resident = Path("/proc/self/statm").read_text().split()[:2]
        page = os.sysconf("SC_PAGE_SIZE")

        import resource

        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        if limit != resource.RLIM_INFINITY:
            # A list that doubles must still find room, since failing to allocate ends the process.
            bounds.append((limit - int(size) * page) / 3)
        bounds.append(
            0.9 * int(Path("/sys/fs/cgroup/memory.max").read_text()) - int(resident) * page
        )
    return max(int(min(bounds)), 0) if bounds else None
