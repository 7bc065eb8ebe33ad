namespace Planner.Formats;

/// <summary>A statement cannot be applied; the message says why.</summary>
internal sealed class StatementException(string message, int line) : Exception(message)
{
    public int Line => line;
}

/// <summary>The variables of a running case file, and the bound on its work.</summary>
internal sealed class Workspace
{
    private long work;

    public Workspace()
    {
        Number(1, "PQ PV REF NONE");
        Number(1, "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN");
        Number(1, "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX");
        Number(14, "PF QF PT QT MU_SF MU_ST MU_ANGMIN MU_ANGMAX");
        Number(1, "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX");
        Number(17, "RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF MU_PMAX MU_PMIN MU_QMAX MU_QMIN");
        Number(1, "PW_LINEAR POLYNOMIAL");
        Number(1, "MODEL STARTUP SHUTDOWN NCOST COST");
        Number(0, "false true");
        Number(Math.PI, "pi");
        Number(double.PositiveInfinity, "Inf inf");
        Number(double.NaN, "NaN nan");

        void Number(double first, string names)
        {
            foreach (var (index, name) in names.Split(' ').Index())
            {
                Variables[name] = Matrix.Scalar(first + index);
            }
        }
    }

    /// <summary>By full name, such as <c>mpc.bus</c>. MATPOWER's names for columns are always defined.</summary>
    public Dictionary<string, Matrix> Variables { get; } = [];

    /// <summary>Counts numbers about to be computed, so that no file can take long or fill the memory.</summary>
    public void Spend(double numbers, int line)
    {
        if (!(numbers <= InputFile.MostCells) || (work += (long)numbers) > InputFile.MostCells)
        {
            throw new StatementException(
                $"the file computes more than {InputFile.MostCells} numbers, which is the limit",
                line);
        }
    }

    public Matrix Make(double rows, double columns, int line, Func<int, int, double> value)
    {
        Spend(Math.Max(rows, 1) * Math.Max(columns, 1), line);
        var made = new Matrix((int)rows, (int)columns, new double[(int)rows * (int)columns]);
        for (var index = 0; index < made.Values.Length; index++)
        {
            made.Values[index] = value(index / made.Columns, index % made.Columns);
        }

        return made;
    }
}
