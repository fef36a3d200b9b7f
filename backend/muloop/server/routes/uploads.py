from collections import Counter
from typing import Annotated

from fastapi import APIRouter, Query, Request
from fastapi.concurrency import run_in_threadpool

from muloop.core.base import Frozen
from muloop.core.errors import MuloopError
from muloop.formats.markers import suggest_event_map
from muloop.lab import uploads
from muloop.lab.conduct import WARN_FREE_MB
from muloop.lab.opening import open_recording
from muloop.lab.settings import UploadSettings
from muloop.server.context import TheLab

router = APIRouter(prefix="/uploads", tags=["uploads"])

LARGEST_FILE_MB = 8000


class NewUpload(Frozen):
    upload: str


class UploadedRecording(Frozen):
    name: str
    rate_hz: float
    samples: int
    channels: tuple[str, ...]
    events: dict[str, int]
    """Counts by label."""
    event_map: dict[str, str]
    """The meanings of the labels that muloop knows."""
    remarks: tuple[str, ...]


@router.post("", status_code=201)
def begin_upload(lab: TheLab) -> NewUpload:
    """Makes room for one recording, which may be several files."""
    return NewUpload(upload=uploads.new_upload(lab.folder))


@router.put("/{upload}/files/{name}", status_code=204)
async def put_file(lab: TheLab, request: Request, upload: str, name: str) -> None:
    """The body is the file itself."""
    path = uploads.place_for(lab.folder, upload, name)
    room_mb = max(0, min(LARGEST_FILE_MB, lab.folder.free_mb() - WARN_FREE_MB))
    too_large = MuloopError(f"{name} is larger than the {room_mb:.0f} MB that there is room for.")
    if int(request.headers.get("content-length", 0)) > room_mb * 1e6:
        raise too_large
    try:
        with path.open("wb") as file:
            async for chunk in request.stream():
                if file.tell() + len(chunk) > room_mb * 1e6:
                    raise too_large
                await run_in_threadpool(file.write, chunk)
    except BaseException:
        path.unlink(missing_ok=True)
        raise


@router.get("/{upload}")
def inspect_upload(
    lab: TheLab, upload: str, rate_hz: Annotated[float | None, Query(gt=0)] = None, unit: str | None = None
) -> UploadedRecording:
    recording = open_recording(lab.folder, UploadSettings(upload=upload, rate_hz=rate_hz, unit=unit))
    return UploadedRecording(
        name=recording.name,
        rate_hz=recording.montage.rate_hz,
        samples=recording.n_samples,
        channels=recording.montage.names,
        events=Counter(sorted(marker.label for marker in recording.markers)),
        event_map=suggest_event_map(recording),
        remarks=recording.notes,
    )


@router.delete("/{upload}", status_code=204)
def delete_upload(lab: TheLab, upload: str) -> None:
    uploads.drop_upload(lab.folder, upload)
