"""The hot loops of locroute: arrays in, arrays out, nothing checked. Not a public interface."""
