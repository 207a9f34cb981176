"""A sweep's output folder: a bundle, a log and a record for each run.

A run counts as finished only through its record. That is removed before the bundle is touched, and
written, in one step, after the bundle is whole.
"""

import json
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path

import locket

from energyopt.batch.records import Record, RunStatus
from energyopt.errors import InputError
from energyopt.files import atomic_file


class Store:
    """The files of each run, by its name."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.state = folder / ".sweep"

    def bundle(self, name: str) -> Path:
        return self.folder / "runs" / name

    def log(self, name: str) -> Path:
        return self.folder / "logs" / f"{name}.log"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other sweeps out. The system lifts the lock when this process ends, however it ends."""
        if (self.folder / "result.nc").exists():
            raise InputError(f"{self.folder} holds the bundle of a single case. Choose another --out.")
        try:
            for folder in (self.state, self.folder / "runs", self.folder / "logs"):
                folder.mkdir(parents=True, exist_ok=True)
            with locket.lock_file(self.state / "lock", timeout=0):
                self._remove_drafts()
                yield
        except locket.LockError:
            raise InputError(f"{self.folder}: another sweep is writing here. Wait until it ends.") from None
        except OSError as error:
            raise InputError(f"{self.folder}: cannot be written: {error.strerror or error}.") from error

    def finished(self, name: str) -> Record | None:
        """A run's record, if it is done and its bundle is still there."""
        try:
            saved = json.loads(self._record_file(name).read_bytes())
            record = Record(**saved | {"status": RunStatus(saved["status"])})
            sizes = {file: (self.bundle(name) / file).stat().st_size for file in record.files}
        except (OSError, ValueError, TypeError, KeyError):
            return None
        return record if record.status is RunStatus.DONE and sizes == record.files else None

    def begin(self, name: str, description: str) -> None:
        self._record_file(name).unlink(missing_ok=True)
        self._note(name, f"Run {name}: {description}")

    def end(self, name: str, record: Record) -> None:
        """Save a record. If the run left no bundle, an earlier one is moved out of its way."""
        from energyopt.results.storing.folder import mark_failed

        with atomic_file(self._record_file(name)) as draft:
            draft.write_text(json.dumps(asdict(record)), encoding="utf-8")
        if not record.files:
            mark_failed(self.bundle(name), record.reason)
        self._note(name, f"Ended: {record.status}. {record.reason}")

    def adopt(self, identities: Mapping[str, str]) -> dict[str, Record]:
        """Copy what was solved under another name, as before a variant was renamed, and give its records."""
        from energyopt.results.storing.folder import replacing_bundle

        wanted, adopted = set(identities.values()), {}
        records = ((file.stem, self.finished(file.stem)) for file in sorted(self.state.glob("*.json")))
        sources = {each.identity: name for name, each in records if each and each.identity in wanted}
        for name, identity in identities.items():
            record = self.finished(sources[identity]) if identity in sources else None
            if record and record.identity == identity and sources[identity] != name:
                self.begin(name, f"a copy of {sources[identity]}, which is the same case")
                with replacing_bundle(self.bundle(name)) as draft:
                    for file in record.files:
                        shutil.copyfile(self.bundle(sources[identity]) / file, draft / file)
                self.end(name, record)
                adopted[name] = record
        return adopted

    def _record_file(self, name: str) -> Path:
        return self.state / f"{name}.json"

    def _note(self, name: str, text: str) -> None:
        with suppress(OSError), self.log(name).open("a", encoding="utf-8") as log:
            print(time.strftime("%Y-%m-%d %H:%M:%S"), text.strip(), file=log)

    def _remove_drafts(self) -> None:
        """What a sweep was writing when it was killed."""
        for folder in (self.state, self.folder / "runs"):
            for draft in folder.glob(".draft-*"):
                if draft.is_dir():
                    shutil.rmtree(draft)
                else:
                    draft.unlink()
