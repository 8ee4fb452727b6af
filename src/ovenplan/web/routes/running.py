"""The route by which a second start recognises this server."""

from fastapi import APIRouter

from ovenplan.web import running

router = APIRouter(tags=["Starting"])


@router.get("/running")
async def who_is_running() -> dict[str, str]:
    """The random name that this server has until it is closed."""
    return {"name": running.NAME}
