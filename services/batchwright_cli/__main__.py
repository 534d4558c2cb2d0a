from batchwright_cli.main import main

main(prog_name="batchwright")
