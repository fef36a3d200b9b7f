"""What later releases keep. Everything else serves only muloop's own pages. docs/api.md lists the same."""

ROUTES = frozenset(
    {
        "GET /api/health",
        "GET /api/subjects",
        "POST /api/subjects",
        "GET /api/subjects/{subject_id}",
        "PATCH /api/subjects/{subject_id}",
        "GET /api/sessions",
        "GET /api/sessions/{session_id}",
        "GET /api/runs",
        "POST /api/runs",
        "GET /api/runs/{run_id}",
        "PATCH /api/runs/{run_id}",
        "POST /api/runs/{run_id}/orders/{order}",
        "POST /api/runs/{run_id}/channel-marks",
        "WS /api/live",
        "POST /api/uploads",
        "PUT /api/uploads/{upload}/files/{name}",
        "GET /api/uploads/{upload}",
        "DELETE /api/uploads/{upload}",
        "POST /api/exports",
        "GET /api/jobs/{job_id}",
        "DELETE /api/jobs/{job_id}",
        "GET /api/jobs/{job_id}/file",
        "GET /api/runs/{run_id}/replay.html",
        "WS /api/runs/{run_id}/replay",
        "GET /api/runs/{run_id}/shares",
        "POST /api/runs/{run_id}/shares",
        "DELETE /api/shares/{key}",
        "WS /api/shared/{key}",
    }
)

FIELDS_FOR_PAGES = {
    "Update": ("due_ms",),
    "SubjectSummary": ("scope", "accuracies"),
    "SubjectDetail": ("run_count", "runs"),
    "SessionDetail": ("today", "plan", "figures", "runs"),
}
"""In the answers of promised routes, but not promised."""
