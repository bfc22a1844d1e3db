# The extension module. It takes and gives plain values, as python/bindings/convert.hpp describes.
from typing import Any

version: str

def __getattr__(name: str) -> Any: ...
