"""What the QGIS plugin and the GRASS addons share: declarations, and finding and running an executable.

It imports neither host. The addons reach it through a link in grass_wrappers/landslip_grass.
"""


class Failure(Exception):
    """An error in words for the user, which the host shows without a traceback."""


class Cancelled(Failure):
    def __init__(self) -> None:
        super().__init__("Interrupted")
