"""The methods of Belotti, Labbé, Maffioli and Ndiaye, as their paper gives them."""
