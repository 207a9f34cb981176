"""What the console, the report and the workbook say of a result, in sentences and small tables."""
