"""Brother QL and P-touch label printers: the driver, each family's raster, and the status that both report."""
