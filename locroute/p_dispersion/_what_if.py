def repair(problem, earlier, run):
    raise NotImplementedError
