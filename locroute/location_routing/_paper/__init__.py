"""The methods of Albareda-Sambola, Díaz and Fernández, as their paper gives them."""
