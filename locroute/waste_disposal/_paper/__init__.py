"""The methods of Bloemhof-Ruwaard, Salomon and Van Wassenhove, as their paper gives them."""
