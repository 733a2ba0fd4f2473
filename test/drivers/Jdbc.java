// cronexpr through the PostgreSQL JDBC driver, with its default settings.
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.util.Objects;

public class Jdbc {
    static final String LAST_FRIDAY = "0 15 10 ? * 6L";
    static Connection connection;

    // Runs a query past the driver's prepareThreshold, where it turns to binary transfer.
    static <T> void expect(T wanted, Class<T> type, String sql, Object... parameters) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            for (int i = 0; i < parameters.length; i++)
                statement.setObject(i + 1, parameters[i]);
            for (int round = 0; round < 7; round++) {
                try (ResultSet rows = statement.executeQuery()) {
                    rows.next();
                    Object got = type == String.class ? rows.getString(1) : rows.getObject(1, type);
                    if (!Objects.equals(got, wanted))
                        throw new AssertionError(sql + ": wanted " + wanted + ", got " + got);
                }
            }
        }
    }

    public static void main(String[] arguments) throws SQLException {
        connection = DriverManager.getConnection(
            "jdbc:postgresql://127.0.0.1:" + System.getenv("PGPORT") + "/postgres",
            System.getenv("PGUSER"), System.getenv("PGPASSWORD"));
        connection.createStatement().execute("CREATE TEMP TABLE report (s cronexpr)");

        // The driver sends a String as varchar.
        expect(LAST_FRIDAY, String.class, "INSERT INTO report VALUES (?) RETURNING s", LAST_FRIDAY);
        expect(LAST_FRIDAY, String.class, "SELECT s FROM report WHERE s = ?", "15 10 * * FRIL");
        expect(true, Boolean.class, "SELECT s @> ? FROM report", LocalDateTime.parse("2030-01-25T10:15"));
        expect(OffsetDateTime.parse("2030-01-25T09:15Z"), OffsetDateTime.class, "SELECT next_fire(?, ?, ?)",
            LAST_FRIDAY, OffsetDateTime.parse("2030-01-01T00:00Z"), "Europe/Berlin");
        expect("{@daily,\"0 9 * * 1,3\"}", String.class, "SELECT ?",
            connection.createArrayOf("cronexpr", new String[] {"@daily", "0 9 * * 1,3"}));
        expect(null, String.class, "INSERT INTO report VALUES (?) RETURNING s", (Object) null);
        expect(true, Boolean.class, "SELECT qcron.schedule(?, ?, ?, zone => ?) > 0",
            "jdbc", LAST_FRIDAY, "SELECT 1", "UTC");
        try {
            expect(null, String.class, "INSERT INTO report VALUES (?) RETURNING s", "61 * * * *");
            throw new AssertionError("minute 61 was accepted");
        } catch (SQLException error) {
            if (!error.getSQLState().startsWith("22"))
                throw error;
        }
        System.out.println("JDBC: ok");
    }
}
