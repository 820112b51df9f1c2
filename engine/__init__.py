"""The science of Headwater: typed values and arrays in, arrays out."""

__version__ = "0.1.0"
