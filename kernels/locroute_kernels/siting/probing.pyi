from .volume import VolumeAlgorithm

class Prober:
    def __init__(self, volume: VolumeAlgorithm) -> None: ...
