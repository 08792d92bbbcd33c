from ns3_peco.cli.main import main

main()
