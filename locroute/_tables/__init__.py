"""Problems out of users' tables: CSV files, workbooks and data frames."""
