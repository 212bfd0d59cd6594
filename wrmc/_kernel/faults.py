"""Tell the errors that come from the machine from those that come from a student's code."""

import errno

CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "the disk's quota is used up",
    errno.EROFS: "the disk is read-only",
    errno.EIO: "the disk failed",
    errno.EMFILE: "too many files are open",
    errno.ENFILE: "too many files are open",
    errno.ENOMEM: "the system has no memory left",
    errno.EAGAIN: "the system has no processes left",
}
LONGEST_CHAIN = 20


def fault_in(error: BaseException | None) -> str:
    """Return what the machine did, if it caused this error or one that led to it."""
    for _ in range(LONGEST_CHAIN):
        if error is None:
            break
        if isinstance(error, KeyboardInterrupt):
            return "it was interrupted"
        if isinstance(error, OSError) and error.errno in CAUSES:
            return CAUSES[error.errno]
        error = error.__cause__ or error.__context__
    return ""
