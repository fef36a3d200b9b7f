from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from typing import Self

from filelock import FileLock, Timeout

from muloop.core.errors import BusyError, MuloopError
from muloop.core.montage import Montage
from muloop.formats.brainvision_writer import stored_samples
from muloop.lab.folder import DataFolder
from muloop.store.database import Database
from muloop.store.runs import running_runs


class Lab:
    """An open data folder. Several processes may have it open, but one run at a time is live in it."""

    def __init__(self, folder: DataFolder | None = None) -> None:
        self.folder = folder or DataFolder.default()
        try:
            self.folder.models.mkdir(parents=True, exist_ok=True)
            self.database = Database(self.folder.database)
        except OSError as error:
            raise MuloopError(
                f"Cannot keep data in {self.folder.root} ({error.strerror}); set MULOOP_HOME elsewhere."
            ) from error
        self.recover()

    def now(self) -> datetime:
        """The time by the lab's own clock, which decides the day of a session."""
        return datetime.now(UTC).astimezone()

    def recover(self) -> None:
        """Mark as interrupted any run whose process has died."""
        with self.database.reading() as db:
            suspect = bool(running_runs(db))
        if suspect:
            with suppress(BusyError), self.floor(wait_s=0):
                pass

    @contextmanager
    def floor(self, wait_s: float = 1) -> Iterator[None]:
        """The right to have a live run. The system takes it back from a process that dies."""
        lock = FileLock(self.folder.run_lock)
        try:
            lock.acquire(timeout=wait_s)
        except Timeout:
            with self.database.reading() as db:
                live = [f"Run {run.id} of {run.subject.code}" for run in running_runs(db)]
            raise BusyError(
                f"{live[-1] if live else 'Another run'} is live; stop it or let it end first."
            ) from None
        try:
            self._mark_interrupted()
            yield
        finally:
            lock.release()

    def _mark_interrupted(self) -> None:
        with self.database.writing() as db:
            for run in running_runs(db):
                run.status = "interrupted"
                run.samples = stored_samples(
                    self.folder.recording(run.id), Montage.model_validate(run.montage)
                )
                run.ended_at = run.started_at + timedelta(seconds=run.samples / run.rate_hz)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.database.close()
