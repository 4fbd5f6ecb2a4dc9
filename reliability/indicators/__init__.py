"""The reliability indicators of Smolnik, Wiązania and Szybka, for any part of the fleet."""
