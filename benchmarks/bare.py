"""The floor: a FastAPI route that only parses the body into a dict, on hepsil's server settings."""

import sys
from typing import Any

import uvicorn
from fastapi import FastAPI

from hepsil.api.server import UVICORN

app = FastAPI()


@app.post("/parse")
async def parse(body: dict[str, Any]) -> dict[str, int]:
    return {"fields": len(body)}


if __name__ == "__main__":
    uvicorn.run(app, port=int(sys.argv[-1]), **UVICORN)
