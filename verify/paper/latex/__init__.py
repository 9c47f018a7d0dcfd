"""From a file, folder or archive to the statements, formulas and tables of a document."""
