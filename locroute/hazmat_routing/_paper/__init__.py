"""The methods of Cappanera, Gallo and Maffioli, as their paper gives them."""
