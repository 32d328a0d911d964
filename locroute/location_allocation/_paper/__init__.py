"""The methods of Sherali, Al-Loughani and Subramanian, as their paper gives them."""
